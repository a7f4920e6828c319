%grmtools{allow_wholeline_comments}
// Comments nest, and a string can hold code, which can hold strings.
%x COMMENT STRING
%%
<INITIAL,COMMENT>\(\*  <+COMMENT>;
<COMMENT>\*\)          <-COMMENT>;
<COMMENT>.             ;

"                      <+STRING>"OPEN"
<STRING>"              <-STRING>"CLOSE"
<STRING>[^"\\{]+       "TEXT"
<STRING>\\.            "TEXT#2"
<STRING>\{             <+INITIAL>"{"
\}                     <-INITIAL>"}"

\p{Alphabetic}+        "WORD"
[\n ]+                 ;
