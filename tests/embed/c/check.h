// Ends a test program at the first check that fails, with its line and the library's last error.
#include <stdio.h>
#include <stdlib.h>
#include <tilelight.h>

static TlError error;

static void check(bool condition, const char *what, int line) {
    if (condition) return;
    fprintf(stderr, "line %d: %s\nlast error: %s\n", line, what, error.message);
    exit(1);
}

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == TL_OK)
