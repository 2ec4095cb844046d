/* hdrsink-manual page|completion FILE */
#include <stdio.h>
#include <string.h>

#include "tools/commands.h"
#include "tools/manual/manual.h"

int main(int argc, char **argv)
{
    if (argc != 3 || !freopen(argv[2], "w", stdout))
        return 2;
    if (strcmp(argv[1], "page") == 0)
        manual_print_page(commands);
    else
        manual_print_completion(commands);
    return fclose(stdout) != 0;
}
