/* The interface of the parser that gramkit made from @source@. */
//@include interface.h
