/* Unambiguous, but not LR(k) for any k: a search for an ambiguity never ends by itself. */
%%
s: 'a' s 'a' | 'b' s 'b' | %empty;
