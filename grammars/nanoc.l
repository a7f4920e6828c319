%grmtools{allow_wholeline_comments}
// The tokens of nanoC: a pattern, then the token's name, or ; to skip the text.
// The longest match wins, and of equally long ones the first.
%%
// Keywords
char      "char"
else      "else"
for       "for"
if        "if"
int       "int"
return    "return"
void      "void"

[A-Za-z_][A-Za-z0-9_]*                    "IDENTIFIER"
[0-9]+                                    "INTEGER_CONSTANT"
'([^'\\\n]|\\['"?\\abfnrtv0])+'           "CHARACTER_CONSTANT"
"([^"\\\n]|\\['"?\\abfnrtv0])*"           "STRING_LITERAL"

// Punctuators
\[        "["
\]        "]"
\(        "("
\)        ")"
\{        "{"
\}        "}"
->        "->"
&         "&"
\*        "*"
\+        "+"
-         "-"
/         "/"
%         "%"
!         "!"
\?        "?"
\<        "<"
>         ">"
\<=       "<="
>=        ">="
==        "=="
!=        "!="
&&        "&&"
\|\|      "||"
=         "="
:         ":"
;         ";"
,         ","

// Blanks and comments
[\t-\r ]+                                 ;
/[/][^\n]*                                ;
/\*([^*]|\*+[^*/])*\*+/                   ;

// Mistakes. The grammar does not know these tokens, so each is reported.
/\*([^*]|\*+[^*/])*\**                    "UNCLOSED_COMMENT"
"([^"\\\n]|\\[^\n])*"|'([^'\\\n]|\\[^\n])*'   "MALFORMED_LITERAL"
"([^"\\\n]|\\[^\n])*                      "UNCLOSED_STRING"
'([^'\\\n]|\\[^\n])*                      "UNCLOSED_CHARACTER"
