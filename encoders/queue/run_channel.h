/* How the driver tells `hdrsink run` which surface folders are its application's, and that a
 * capture failed. It is a file in memory, so that it works on a full disk. */
#ifndef HDRSINK_ENCODERS_QUEUE_RUN_CHANNEL_H
#define HDRSINK_ENCODERS_QUEUE_RUN_CHANNEL_H

#include <stdbool.h>
#include <stdint.h>

enum { RUN_CHANNEL_PATH_SIZE = 64 };

/* A message is a surface folder's number, or this. */
#define RUN_CHANNEL_FAILED UINT32_MAX

/* Returns the descriptor, or -1, and the path that goes into RUN_CHANNEL_VARIABLE. */
int run_channel_create(char path[RUN_CHANNEL_PATH_SIZE]);
/* The next message that has not been read. */
bool run_channel_receive(int channel, uint32_t *message);
/* Does nothing where `path` is not a live channel. */
void run_channel_send(const char *path, uint32_t message);

#endif
