/* Older versions of bison put a class here, and some builds still ask for the file. */
//@if location_file
#include @location_include@
//@end
