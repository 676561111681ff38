// What the parts of the C API's tests share.
#ifndef TESTS_H
#define TESTS_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tilelight.h>

extern TlError error;

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == TL_OK)
// The call fails with that code, and a message that has those words.
#define FAILS(call, code, words) CHECK((call) == (code) && error.result == (code) && strstr(error.message, words))
#define INVALID(call, words) FAILS(call, TL_ERROR_INVALID_INPUT, words)
// The call returns `text`, which has those words.
#define SAYS(call, text, words) (OK(call), CHECK(strstr(text, words) != NULL), tl_text_free(text))

void check(bool condition, const char *what, const char *file, int line);
// Keeps the last line in the `char[256]` that `user` points to.
void keep_line(void *user, const char *message);
// An orthographic camera that sees x and y from -1 to 1, and a sun behind it of pi lux.
TlScene *sunlit_stage(void);
// A matte card that fills the left half of that view. Its radiance is 0.96 * colour + 0.01.
TlHandle add_card(TlScene *scene, TlHandle mesh, float red, float green, float blue);
// Adds the colour parameters[2] to its target.
TlCustomPass tint_pass(TlHandle target);

void test_arguments(void);
void test_items(void);
void test_offscreen(void);
void test_guest(void);

#endif
