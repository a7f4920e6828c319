%grmtools{allow_wholeline_comments}
// The tokens of C-Minus, under the names that the course's listing prints.
%%
else      "ELSE"
if        "IF"
int       "INT"
return    "RETURN"
void      "VOID"
while     "WHILE"

[A-Za-z]+ "ID"
[0-9]+    "NUM"

\+        "ADD"
-         "SUB"
\*        "MULT"
/         "DIV"
\<        "LT"
\<=       "LEQ"
>         "GT"
>=        "GEQ"
==        "EQ"
!=        "NEQ"
=         "EQUALS"
;         "SEM_COL"
,         "COMMA"
\(        "O_PAREN"
\)        "C_PAREN"
\[        "O_BRACK"
\]        "C_BRACK"
\{        "O_BRACE"
\}        "C_BRACE"

[\t-\r ]+                  ;
/\*([^*]|\*+[^*/])*\*+/    ;

// The grammar does not know this token, so it is reported.
/\*([^*]|\*+[^*/])*\**     "UNCLOSED_COMMENT"
