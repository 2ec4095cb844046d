#include "tools/process/descendants.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"

size_t process_list_count(const struct process_list *list)
{
    return list->ids.size / sizeof(pid_t);
}

pid_t process_list_at(const struct process_list *list, size_t index)
{
    pid_t id = 0;
    memcpy(&id, list->ids.data + index * sizeof id, sizeof id);
    return id;
}

bool process_list_has(const struct process_list *list, pid_t id)
{
    for (size_t i = 0; i < process_list_count(list); i++)
        if (process_list_at(list, i) == id)
            return true;
    return false;
}

void process_list_add(struct process_list *list, pid_t id)
{
    buffer_append(&list->ids, &id, sizeof id);
}

void process_list_finish(struct process_list *list)
{
    buffer_finish(&list->ids);
}

static void add_children(struct process_list *list, pid_t parent, const struct process_list *spared)
{
    char path[320];
    struct buffer children = {0};
    struct error ignored;
    text_format(path, sizeof path, "/proc/%d/task", parent);
    DIR *threads = opendir(path);
    if (!threads)
        return;
    for (const struct dirent *thread; (thread = readdir(threads));) {
        text_format(path, sizeof path, "/proc/%d/task/%s/children", parent, thread->d_name);
        if (thread->d_name[0] != '.')
            (void)file_read(path, 1 << 24, &children, &ignored);
    }
    closedir(threads);
    struct span rest = span_of(buffer_text(&children));
    uint64_t id = 0;
    for (struct span word; span_cut(&rest, ' ', &word) && span_to_uint(word, 10, INT_MAX, &id);)
        if (!process_list_has(spared, (pid_t)id))
            process_list_add(list, (pid_t)id);
    buffer_finish(&children);
}

struct process_list descendants_list(const struct process_list *spared)
{
    struct process_list list = {0};
    add_children(&list, getpid(), spared);
    for (size_t i = 0; i < process_list_count(&list); i++)
        add_children(&list, process_list_at(&list, i), spared);
    return list;
}
