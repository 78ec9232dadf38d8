//! The small library that an exported program starts with. It includes no header, so that the
//! program's own names cannot clash with the system's.

/// Who the C is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CStyle {
    /// A whole program. It reads inputs from standard input, and an integer starts as 0.
    Standalone,
    /// A task for a verifier: a false `assert` calls `reach_error()`, and a false `assume` or any
    /// other failed check calls `abort()`. An integer starts as 0 if `zeroed`, or else as an input.
    Verifier { zeroed: bool },
    /// The same task for an analyser, with locals and parameters in place of globals, C's own
    /// operators, and no macros. A division by zero or a wild shift is undefined, as in any C.
    Plain { zeroed: bool },
}

/// Any `long long`.
pub const NONDET: &str = "__VERIFIER_nondet_longlong()";

/// A name that the program may use, and its C text.
type Part = (&'static str, &'static str);

const STANDALONE: &[Part] = &[
    ("exit", "void exit(int);"),
    ("printf", "int printf(const char *, ...);"),
    ("dprintf", "int dprintf(int, const char *, ...);"),
    ("scanf", "int scanf(const char *, ...);"),
    (
        "stop",
        "static void stop(const char *why, int status) {\n  dprintf(2, \"%s\\n\", why);\n  exit(status);\n}",
    ),
    ("assume", "static void assume(int holds) {\n  if (!holds) stop(\"blocked\", 0);\n}"),
    ("assert", "static void assert(int holds) {\n  if (!holds) stop(\"failed: assert\", 1);\n}"),
    ("print", "static void print(long long value) {\n  printf(\"%lld\\n\", value);\n}"),
    (
        "input_or",
        "static long long input_or(long long otherwise) {\n  long long value;\n  \
         return scanf(\"%lld\", &value) == 1 ? value : otherwise;\n}",
    ),
    ("input", "static long long input(void) {\n  return input_or(0);\n}"),
    (
        "input_in",
        "static long long input_in(long long low, long long high) {\n  assume(low <= high);\n  \
         long long value = input_or(low);\n  \
         if (value < low || value > high) stop(\"an input is outside its range\", 2);\n  return value;\n}",
    ),
];

const VERIFIER: &[Part] = &[
    ("abort", "void abort(void);"),
    ("reach_error", "void reach_error(void);"),
    ("__VERIFIER_nondet_longlong", "long long __VERIFIER_nondet_longlong(void);"),
    ("stop", "#define stop(why, status) abort()"),
    ("assume", "#define assume(holds) ((holds) ? (void)0 : abort())"),
    ("assert", "#define assert(holds) ((holds) ? (void)0 : reach_error())"),
    ("print", "#define print(value) ((void)(value))"),
    ("input", "#define input() __VERIFIER_nondet_longlong()"),
    ("arbitrary", "#define arbitrary() __VERIFIER_nondet_longlong()"),
    (
        "input_in",
        "static long long input_in(long long low, long long high) {\n  long long value = input();\n  \
         assume(low <= value && value <= high);\n  return value;\n}",
    ),
];

const COMMON: &[Part] = &[
    ("calloc", "void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);"),
    (
        "quotient",
        "static long long quotient(long long x, long long y) {\n  \
         if (y == 0) stop(\"failed: division\", 1);\n  return x / y;\n}",
    ),
    (
        "residue",
        "static long long residue(long long x, long long y) {\n  \
         if (y == 0) stop(\"failed: division\", 1);\n  return y == -1 ? 0 : x % y;\n}",
    ),
    (
        "shift_left",
        "static long long shift_left(long long x, long long count) {\n  \
         if (count < 0) stop(\"failed: bounds\", 1);\n  \
         for (; count > 0 && x != 0; count--) x *= 2;\n  return x;\n}",
    ),
    (
        "shift_right",
        "static long long shift_right(long long x, long long count) {\n  \
         if (count < 0) stop(\"failed: bounds\", 1);\n  if (count > 63) count = 63;\n  \
         return x < 0 ? ~(~x >> count) : x >> count;\n}",
    ),
    (
        "allocate",
        "static void *allocate(long long count, unsigned size) {\n  \
         void *memory = count < 1 << 28 ? calloc(count + 1, size) : 0;\n  \
         if (!memory) stop(\"out of memory\", 3);\n  return memory;\n}",
    ),
    (
        "non_null",
        "static void *non_null(void *pointer) {\n  \
         if (!pointer) stop(\"failed: null\", 1);\n  return pointer;\n}",
    ),
    ("array_t", "typedef struct { long long length, *cells; } array_t;"),
    (
        "length_of",
        "static long long length_of(array_t *array) {\n  return ((array_t *)non_null(array))->length;\n}",
    ),
    (
        "cell_of",
        "static long long *cell_of(array_t *array, long long index) {\n  \
         if (index >= length_of(array) || index < 0) stop(\"failed: bounds\", 1);\n  \
         return &array->cells[index];\n}",
    ),
];

/// The names of the parts that depend on the program, and of what C or its compilers reserve.
const RESERVED: &str = "new_array new_record record_t fields_of main linux unix i386 asm typeof bool \
    alignas alignof constexpr nullptr static_assert thread_local typeof_unqual auto case char const \
    default double enum extern float inline long register restrict short signed sizeof static \
    switch typedef union unsigned volatile memcpy memmove memset memcmp";

pub fn is_reserved(name: &str) -> bool {
    let is_part = [STANDALONE, VERIFIER, COMMON].concat().iter().any(|&(part, _)| part == name);
    is_part || RESERVED.split(' ').any(|word| word == name)
}

/// What a program that starts each integer as `initial` needs for arrays, and for records with
/// these `fields`, each a declaration and, for an integer, its name.
pub fn allocators(
    initial: &str,
    fields: &[(String, Option<String>)],
) -> Vec<(&'static str, String)> {
    let each = |line: String| {
        if initial == "0" { String::new() } else { format!("  {line} = {initial};\n") }
    };
    let members: String =
        fields.iter().map(|(declaration, _)| format!("{declaration}; ")).collect();
    let members = if members.is_empty() { "char unused; " } else { &members };
    let integers = fields.iter().filter_map(|(_, name)| name.as_ref());
    let cells = each("for (long long i = 0; i < length; i++) array->cells[i]".to_owned());
    let filling: String = integers.map(|name| each(format!("record->{name}"))).collect();
    let new_array = format!(
        "static array_t *new_array(long long length) {{\n  if (length < 0) stop(\"failed: bounds\", 1);\n  \
         array_t *array = allocate(0, sizeof *array);\n  array->length = length;\n  \
         array->cells = allocate(length, sizeof(long long));\n{cells}  return array;\n}}"
    );
    let new_record = format!(
        "static void *new_record(void) {{\n  record_t *record = allocate(0, sizeof *record);\n{filling}  return record;\n}}"
    );
    vec![
        ("new_array", new_array),
        ("record_t", format!("typedef struct {{ {members}}} record_t;")),
        ("new_record", new_record),
        ("fields_of", "#define fields_of(pointer) ((record_t *)non_null(pointer))".to_owned()),
    ]
}

/// The parts that `program` uses, directly or through a later part.
pub fn library(style: CStyle, allocators: &[(&'static str, String)], program: &str) -> String {
    let own = if style == CStyle::Standalone { STANDALONE } else { VERIFIER };
    let made = allocators.iter().map(|(name, text)| (*name, text.as_str()));
    let words = |text| str::split(text, |c: char| !c.is_alphanumeric() && c != '_');
    let mut used: rustc_hash::FxHashSet<&str> = words(program).collect();
    let mut parts = Vec::new();
    for (name, text) in own.iter().chain(COMMON).copied().chain(made).rev() {
        if used.contains(name) {
            used.extend(words(text));
            parts.push(text);
        }
    }
    parts.iter().rev().flat_map(|text| [text, "\n"]).collect()
}
