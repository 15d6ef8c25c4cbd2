/* What the tests of the C bindings share. Each is a program of its own, since the whole library is
 * more than a micro:bit's flash. What they print must be the same on every device. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bluetile.h"

#define EXPECT(condition) \
  if (!(condition)) printf("line %d failed\n", __LINE__), exit(EXIT_FAILURE)
#define OK(call) EXPECT((call) == BLUETILE_STATUS_OK)
