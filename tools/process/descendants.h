/* The processes below this one. As it adopts their orphans, daemons are among them. */
#ifndef HDRSINK_TOOLS_PROCESS_DESCENDANTS_H
#define HDRSINK_TOOLS_PROCESS_DESCENDANTS_H

#include <sys/types.h>

#include "core/base/buffer.h"

/* A zeroed list is empty. */
struct process_list {
    struct buffer ids;
};

size_t process_list_count(const struct process_list *list);
pid_t process_list_at(const struct process_list *list, size_t index);
bool process_list_has(const struct process_list *list, pid_t id);
void process_list_add(struct process_list *list, pid_t id);
void process_list_finish(struct process_list *list);

/* All of them, parents first, but for `spared` and what is below them. */
struct process_list descendants_list(const struct process_list *spared);

#endif
