/* Writers that the build runs on the tables of commands. Each prints to standard output. */
#ifndef HDRSINK_TOOLS_MANUAL_MANUAL_H
#define HDRSINK_TOOLS_MANUAL_MANUAL_H

void manual_print_page(void);
void manual_print_completion(void);

#endif
