// The standard library, as far as it can be written in C. It is not preprocessed, and it counts in
// `long long`. Names that start with `__` are for the library and the translation alone.
//
// Beside C, it has these primitives:
//   __builtin_write(byte), __builtin_write_error(byte)    one byte of output
//   __builtin_argument_length(), __builtin_argument_byte()   the command line
//   __builtin_typed(p, q)     the `void *` p as a pointer to its elements, which are like those of q
//   __builtin_is_integer(p)   whether p points at integers; a constant
//   __builtin_offset(p), __builtin_length(p)   where p is in its object, and how long that is
//   __builtin_immortal(p)     p, as if its object could not end
//   __builtin_copy(p, q), __builtin_zero(p)    one element, whatever its type

// ctype.h, in the "C" locale. A test that holds gives the value that glibc gives.

int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return (c >= 0 && c < ' ') || c == 127 ? 2 : 0; }
int isupper(int c) { return c >= 'A' && c <= 'Z' ? 256 : 0; }
int islower(int c) { return c >= 'a' && c <= 'z' ? 512 : 0; }
int isalpha(int c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') ? 1024 : 0; }
int isdigit(int c) { return c >= '0' && c <= '9' ? 2048 : 0; }
int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r') ? 8192 : 0; }
int isprint(int c) { return c >= ' ' && c < 127 ? 16384 : 0; }
int isgraph(int c) { return c > ' ' && c < 127 ? 32768 : 0; }
int isalnum(int c) { return isalpha(c) || isdigit(c) ? 8 : 0; }
int ispunct(int c) { return isgraph(c) && !isalnum(c) ? 4 : 0; }
int isxdigit(int c) { return __digit(c) < 16 ? 4096 : 0; }
int toupper(int c) { return c >= 'a' && c <= 'z' ? c - 32 : c; }
int tolower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; }

// string.h: strings

unsigned long strlen(const char *s) {
  long long i = 0;
  while (s[i]) i++;
  return i;
}

unsigned long strnlen(const char *s, unsigned long most) {
  long long i = 0;
  while (i < most && s[i]) i++;
  return i;
}

char *strcpy(char *to, const char *from) {
  for (long long i = 0; (to[i] = from[i]); i++) {}
  return to;
}

char *strncpy(char *to, const char *from, unsigned long size) {
  long long i = 0;
  for (; i < size && from[i]; i++) to[i] = from[i];
  for (; i < size; i++) to[i] = 0;
  return to;
}

char *strcat(char *to, const char *from) {
  long long end = 0;
  while (to[end]) end++;
  for (long long i = 0; (to[end + i] = from[i]); i++) {}
  return to;
}

char *strncat(char *to, const char *from, unsigned long most) {
  long long end = 0, i = 0;
  while (to[end]) end++;
  for (; i < most && from[i]; i++) to[end + i] = from[i];
  to[end + i] = 0;
  return to;
}

char *strdup(const char *s) { return strcpy(malloc(strlen(s) + 1), s); }

int strcmp(const char *a, const char *b) {
  for (long long i = 0;; i++) {
    unsigned char left = a[i], right = b[i];
    if (left != right || !left) return left - right;
  }
}

int strncmp(const char *a, const char *b, unsigned long most) {
  for (long long i = 0; i < most; i++) {
    unsigned char left = a[i], right = b[i];
    if (left != right || !left) return left - right;
  }
  return 0;
}

char *strchr(const char *s, int wanted) {
  for (long long i = 0;; i++) {
    if (s[i] == (char)wanted) return s + i;
    if (!s[i]) return 0;
  }
}

char *strrchr(const char *s, int wanted) {
  for (long long i = strlen(s); i >= 0; i--)
    if (s[i] == (char)wanted) return s + i;
  return 0;
}

char *strstr(const char *s, const char *wanted) {
  for (long long start = 0;; start++) {
    long long i = 0;
    while (wanted[i] && s[start + i] == wanted[i]) i++;
    if (!wanted[i]) return s + start;
    if (!s[start]) return 0;
  }
}

// The length of the start of `s` whose bytes are in `set`, or are not.
long long __span(const char *s, const char *set, int in_set) {
  for (long long i = 0;; i++) {
    if (!s[i]) return i;
    long long k = 0;
    while (set[k] && set[k] != s[i]) k++;
    if ((set[k] != 0) != in_set) return i;
  }
}

unsigned long strspn(const char *s, const char *set) { return __span(s, set, 1); }
unsigned long strcspn(const char *s, const char *set) { return __span(s, set, 0); }

char *strpbrk(const char *s, const char *set) {
  long long i = __span(s, set, 0);
  return s[i] ? s + i : 0;
}

char *strtok(char *s, const char *separators) {
  if (!s) s = __rest_of_tokens(0, 0);
  if (!s) return 0;
  s += __span(s, separators, 1);
  char *end = s + __span(s, separators, 0);
  __rest_of_tokens(1, *end ? end + 1 : end);
  if (!*s) return 0;
  if (*end) *end = 0;
  return s;
}

// It has a `static` variable, so all of its calls share one translation.
char *__rest_of_tokens(int sets, char *value) {
  static char *rest;
  if (sets) rest = value;
  return rest;
}

// string.h and stdlib.h: memory. Integers are little-endian; other elements come only whole.

void *memset(void *to, int byte, unsigned long size) {
  typeof(__builtin_typed(to, to)) cells = to;
  long long count = size / sizeof *cells;
  if (__builtin_is_integer(cells)) {
    unsigned long long pattern = (unsigned char)byte * (~0ULL / 255 >> (64 - 8 * sizeof *cells));
    for (long long i = 0; i < count; i++) cells[i] = pattern;
    if (sizeof *cells > 1 && size % sizeof *cells) {
      unsigned long long mask = (1ULL << 8 * (size % sizeof *cells)) - 1;
      cells[count] = (cells[count] & ~mask) | (pattern & mask);
    }
  } else {
    for (long long i = 0; i < count; i++) __builtin_zero(cells + i);
  }
  return to;
}

void *memmove(void *to, const void *from, unsigned long size) {
  typeof(__builtin_typed(to, from)) target = to;
  typeof(__builtin_typed(from, to)) source = from;
  long long count = size / sizeof *target;
  unsigned long long last = 0, mask = 0;
  if (__builtin_is_integer(target))
    if (sizeof *target > 1 && size % sizeof *target) {
      mask = (1ULL << 8 * (size % sizeof *target)) - 1;
      last = source[count] & mask;
    }
  // Where the two overlap, each element must be read before it is overwritten.
  if (__builtin_offset(target) <= __builtin_offset(source))
    for (long long i = 0; i < count; i++) __builtin_copy(target + i, source + i);
  else
    for (long long i = count - 1; i >= 0; i--) __builtin_copy(target + i, source + i);
  if (__builtin_is_integer(target))
    if (sizeof *target > 1 && mask) target[count] = (target[count] & ~mask) | last;
  return to;
}

int __byte_of(const void *object, long long index) {
  typeof(__builtin_typed(object, object)) cells = object;
  long long each = sizeof *cells;
  if (sizeof *cells == 1) return (unsigned char)cells[index];
  return (unsigned char)((unsigned long long)cells[index / each] >> 8 * (index % each));
}

int memcmp(const void *a, const void *b, unsigned long size) {
  for (long long i = 0; i < size; i++) {
    int difference = __byte_of(a, i) - __byte_of(b, i);
    if (difference) return difference;
  }
  return 0;
}

void *memchr(const void *object, int wanted, unsigned long size) {
  const char *s = object;
  for (long long i = 0; i < size; i++)
    if (s[i] == (char)wanted) return s + i;
  return 0;
}

void *realloc(void *old, unsigned long size) {
  void *made = malloc(size);
  if (old) {
    typeof(__builtin_typed(made, old)) target = made;
    typeof(__builtin_typed(old, made)) source = old;
    long long kept = __builtin_length(source), room = __builtin_length(target);
    // Freeing first makes a wrong pointer fail as a wrong `free`; the old elements stay readable.
    free(old);
    for (long long i = 0; i < kept && i < room; i++)
      __builtin_copy(target + i, __builtin_immortal(source) + i);
    if (!size) return 0;
  }
  return made;
}

// Numbers from text. A position below 0 is a failure: -1 at the end of the text, -2 at a mismatch.

int __digit(int c) {
  if (c >= '0' && c <= '9') return c - '0';
  if (c >= 'a' && c <= 'z') return c - 'a' + 10;
  return c >= 'A' && c <= 'Z' ? c - 'A' + 10 : 99;
}

int __byte_at(const char *s, long long at) {
  if (at < 0) return at;
  return s[at] ? (unsigned char)s[at] : -1;
}

// The position after `expected`, in which a blank stands for any number of blanks.
long long __scan_text(const char *s, long long at, const char *expected) {
  for (long long i = 0; at >= 0 && expected[i]; i++) {
    if (isspace(expected[i]))
      while (isspace(s[at])) at++;
    else
      at = !s[at] ? -1 : s[at] == expected[i] ? at + 1 : -2;
  }
  return at;
}

// The radix of the digits at `at`, if `radix` is 0; negated if they start with `0x`.
int __radix(const char *s, long long at, long long end, int radix) {
  if (s[at] != '0') return radix ? radix : 10;
  if ((radix == 0 || radix == 16) && at + 2 < end && (s[at + 1] | 32) == 'x')
    if (__digit(s[at + 2]) < 16) return -16;
  return radix ? radix : 8;
}

// The position after the number that starts at `at`.
long long __number_end(const char *s, long long at, int radix, long long width) {
  if (at < 0) return at;
  if (!s[at]) return -1;
  long long end = at + width;
  if (s[at] == '-' || s[at] == '+') at++;
  radix = __radix(s, at, end, radix);
  if (radix < 0) at += 2, radix = 16;
  long long first = at;
  while (at < end && __digit(s[at]) < radix) at++;
  return at > first ? at : -2;
}

// Without its sign; the greatest value if it is too large.
unsigned long long __magnitude(const char *s, long long at, long long end, int radix) {
  unsigned long long value = 0;
  if (s[at] == '-' || s[at] == '+') at++;
  radix = __radix(s, at, end, radix);
  if (radix < 0) at += 2, radix = 16;
  for (; at < end; at++) {
    int digit = __digit(s[at]);
    if (radix < 2 || value > (~0ULL - digit) / radix) return ~0ULL;
    value = value * radix + digit;
  }
  return value;
}

unsigned long long __unsigned_value(const char *s, long long at, long long end, int radix) {
  unsigned long long value = __magnitude(s, at, end, radix);
  return s[at] == '-' && value != ~0ULL ? -value : value;
}

long long __signed_value(const char *s, long long at, long long end, int radix) {
  unsigned long long value = __magnitude(s, at, end, radix), most = ~0ULL >> 1;
  if (s[at] == '-') return value > most ? most + 1 : -value;
  return value > most ? most : value;
}

unsigned long long __from_text(const char *s, char **rest, int radix, int is_signed) {
  long long at = 0;
  while (isspace(s[at])) at++;
  long long end = __number_end(s, at, radix, 2147483647);
  if (rest) *rest = end < 0 ? s : s + end;
  if (end < 0) return 0;
  return is_signed ? __signed_value(s, at, end, radix) : __unsigned_value(s, at, end, radix);
}

long long strtoll(const char *s, char **rest, int radix) { return __from_text(s, rest, radix, 1); }

unsigned long long strtoull(const char *s, char **rest, int radix) {
  return __from_text(s, rest, radix, 0);
}

long strtol(const char *s, char **rest, int radix) {
  long long value = __from_text(s, rest, radix, 1), most = ~0UL >> 1;
  return value > most ? most : value < -most - 1 ? -most - 1 : value;
}

unsigned long strtoul(const char *s, char **rest, int radix) {
  unsigned long long value = __from_text(s, rest, radix, 0);
  return value > ~0UL && -value > ~0UL ? ~0UL : value;
}

// If the number does not fit, C leaves the result open; this one wraps.
long long atoll(const char *s) {
  long long at = 0;
  unsigned long long value = 0;
  while (isspace(s[at])) at++;
  int is_negative = s[at] == '-';
  if (is_negative || s[at] == '+') at++;
  for (; s[at] >= '0' && s[at] <= '9'; at++) value = 10 * value + (s[at] - '0');
  return is_negative ? -value : value;
}

long atol(const char *s) { return atoll(s); }
int atoi(const char *s) { return atoll(s); }

// Output. `room` is the size of the buffer `to`, or -1 for stdout, or -2 for stderr. `at` counts
// the bytes so far, and each function gives the new count.

long long __put(char *to, long long room, long long at, int byte) {
  if (room == -1) __builtin_write(byte);
  else if (room == -2) __builtin_write_error(byte);
  else if (at + 1 < room) to[at] = byte;
  return at + 1;
}

void __put_end(char *to, long long room, long long at) {
  if (room > 0) to[at < room ? at : room - 1] = 0;
}

long long __put_many(char *to, long long room, long long at, int byte, long long count) {
  for (long long i = 0; i < count; i++) at = __put(to, room, at, byte);
  return at;
}

// The blanks before something of this length, or those after it. A negative width means `-`.
long long __pad(char *to, long long room, long long at, long long width, int left, long long length,
                int is_after) {
  if ((left || width < 0) != is_after) return at;
  return __put_many(to, room, at, ' ', (width < 0 ? -width : width) - length);
}

void __write_string(const char *s) {
  for (long long i = 0; s[i]; i++) __builtin_write(s[i]);
}

long long __put_string(char *to, long long room, long long at, const char *s) {
  for (long long i = 0; s[i]; i++) at = __put(to, room, at, s[i]);
  return at;
}

long long __put_padded(char *to, long long room, long long at, const char *s, int width, int most,
                       int left) {
  long long length = 0;
  while ((most < 0 || length < most) && s[length]) length++;
  at = __pad(to, room, at, width, left, length, 0);
  for (long long i = 0; i < length; i++) at = __put(to, room, at, s[i]);
  return __pad(to, room, at, width, left, length, 1);
}

long long __put_character(char *to, long long room, long long at, int byte, int width, int left) {
  at = __put(to, room, __pad(to, room, at, width, left, 1, 0), byte);
  return __pad(to, room, at, width, left, 1, 1);
}

// `sign` is what stands before a number that is not negative, `prefixed` is the flag `#`, and
// `zeros` is the flag `0`.
long long __put_number(char *to, long long room, long long at, unsigned long long value, int width,
                       int precision, int left, int is_signed, int letter, int sign, int prefixed,
                       int zeros) {
  int radix = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
  if (is_signed && (long long)value < 0) value = -value, sign = '-';
  unsigned long long unit = value != 0;
  long long digits = unit;
  while (unit && value / unit >= radix) unit *= radix, digits++;
  long long before = (sign != 0) + (prefixed && radix == 16 && value ? 2 : 0);
  long long least = precision < 0 ? 1 : precision;
  if (prefixed && radix == 8 && least <= digits) least = digits + 1;
  if (zeros && !left && precision < 0 && width - before > least) least = width - before;
  long long length = before + (digits > least ? digits : least);
  at = __pad(to, room, at, width, left, length, 0);
  if (sign) at = __put(to, room, at, sign);
  if (before == 2) at = __put(to, room, __put(to, room, at, '0'), letter);
  at = __put_many(to, room, at, '0', least - digits);
  for (; unit; unit /= radix) {
    int digit = value / unit % radix;
    at = __put(to, room, at, digit < 10 ? '0' + digit : letter - ('x' - 'a') + digit - 10);
  }
  return __pad(to, room, at, width, left, length, 1);
}

// Input

char *__read_line(char *to, int size) {
  long long i = 0;
  while (i + 1 < size) {
    int byte = getchar();
    if (byte < 0) break;
    to[i++] = byte;
    if (byte == '\n') break;
  }
  if (size < 1 || (i == 0 && size > 1)) return 0;
  to[i] = 0;
  return to;
}

char *gets(char *to) {
  long long i = 0;
  int byte;
  while ((byte = getchar()) >= 0 && byte != '\n') to[i++] = byte;
  if (i == 0 && byte < 0) return 0;
  to[i] = 0;
  return to;
}

char **__arguments(int count) {
  char *words[count + 1LL];
  for (long long i = 0; i < count; i++) {
    long long length = __builtin_argument_length();
    char *word = words[i] = malloc(length + 1);
    for (long long k = 0; k < length; k++) word[k] = __builtin_argument_byte();
    word[length] = 0;
  }
  words[count] = 0;
  return __builtin_immortal(words);
}
