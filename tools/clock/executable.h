/* Whether a library can be preloaded into a program. */
#ifndef HDRSINK_TOOLS_CLOCK_EXECUTABLE_H
#define HDRSINK_TOOLS_CLOCK_EXECUTABLE_H

/* Why not, in words that follow "it", or NULL if nothing is seen to stand in the way. */
const char *executable_obstacle(const char *path);

#endif
