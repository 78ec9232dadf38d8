#pragma once
#include <size_t.h>
#define offsetof(type, member) __builtin_offsetof(type, member)
typedef long ptrdiff_t;
typedef int wchar_t;
