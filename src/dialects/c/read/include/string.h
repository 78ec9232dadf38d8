#include <size_t.h>
