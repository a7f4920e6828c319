%grmtools{allow_wholeline_comments}
// The tokens of the BITS language.
%%
begin     "begin"
end       "end"
program   "program"
VarDecl   "VarDecl"
int       "int"
char      "char"
if        "if"
else      "else"
while     "while"
for       "for"
to        "to"
inc       "inc"
dec       "dec"
do        "do"
print     "print"
scan      "scan"
// Reserved, though no statement uses it.
main      "main"

// A name has no capital, and at most one underscore, which is not its first character.
[a-z][a-z0-9]*(_[a-z0-9]*)?                                                     "IDENTIFIER"
// A value and its base are one token.
\([\t-\r ]*([01]+[\t-\r ]*,[\t-\r ]*2|[0-7]+[\t-\r ]*,[\t-\r ]*8|[0-9]+[\t-\r ]*,[\t-\r ]*10)[\t-\r ]*\)  "INTEGER"
// Only the size of an array is a bare number.
[0-9]+                                                                          "NUMBER"
'([^'\\\n]|\\['"?\\abfnrtv0])'                                                  "CHARACTER"
"[^"\n]*"                                                                       "STRING"

\+        "+"
-         "-"
\*        "*"
/         "/"
%         "%"
=         "="
\<>       "<>"
\<        "<"
>         ">"
\<=       "<="
>=        ">="
:=        ":="
\+=       "+="
-=        "-="
\*=       "*="
/=        "/="
%=        "%="
\(        "("
\)        ")"
\[        "["
\]        "]"
,         ","
;         ";"
:         ":"

[\t-\r ]+                  ;
/[/][^\n]*                 ;
/\*([^*]|\*+[^*/])*\*+/    ;

// Tokens of the table that no program can use.
\{        "{"
\}        "}"
@         "@"

// Mistakes. An integer can have a bad digit, or a base that is wrong or missing; but `(1, int)` is
// a declaration with a bad name.
[A-Za-z0-9_]+                                                                   "BAD_IDENTIFIER"
\([\t ]*([-+]?[0-9A-Za-z.]*[\t ]*,[\t ]*[-+]?[0-9][0-9A-Za-z.]*|[0-9]+[\t ]*,[\t ]*[A-Zabd-hj-z][A-Za-z]*|[-+]?[0-9][0-9A-Za-z.]*[\t ]*,)[\t ]*\)  "BAD_INTEGER"
'[^'\n]*'                                                                       "BAD_CHARACTER"
"[^"\n]*                                                                        "UNCLOSED_STRING"
/\*([^*]|\*+[^*/])*\**                                                          "UNCLOSED_COMMENT"
