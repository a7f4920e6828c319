%grmtools{allow_wholeline_comments}
// A pattern, then the token's name, or ; to skip the text. The longest match wins, then the first.
%%
print                   "print"
[A-Za-z_][A-Za-z0-9_]*  "ID"
[0-9]+(\.[0-9]+)?       "NUMBER"
\+                      "+"
-                       "-"
\*                      "*"
/                       "/"
=                       "="
\(                      "("
\)                      ")"
;                       ";"
[\t\r\n ]+              ;
#[^\n]*                 ;
