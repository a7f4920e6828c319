/* The interface of the parser that gramkit made from @source@. */
#ifndef @guard@
#define @guard@
//@include class.hh

#endif
