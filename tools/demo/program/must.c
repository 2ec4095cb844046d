#include "tools/demo/program/must.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void must_succeed(VkResult result, const char *call)
{
    if (result >= 0)
        return;
    fprintf(stderr, "hdrsink-demo: %.*s failed with VkResult %d\n", (int)strcspn(call, "("), call,
            result);
    exit(EXIT_FAILURE);
}
