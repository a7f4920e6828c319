/* The places in an input, for the parser that gramkit made from @source@. */
#ifndef @location_guard@
#define @location_guard@

#include <iostream>
#include <string>

//@include location.hh

#endif
