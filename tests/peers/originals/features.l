%top{
#include <stdio.h>
}
%option stack prefix="my" case-insensitive
%pointer
%e 1019
%s ONE TWO
  int count;
PAIR ab|ba
%%
    int local = 0;
%{
    count++;
%}
^#{PAIR}+$          ECHO;
[[:alpha:]]{-}[aeiou]  |
(?i:x\ y)          REJECT;
    /* between the rules */
<ONE,TWO>{
    a+/b*c          yy_pop_state();
    "q"{2}          %{ yymore(); %}
    <<EOF>>         { yyterminate(); }
}
<*>\x41\0           { yy_push_state(ONE); }
(?x: a b /* c */ )  unput('c');
