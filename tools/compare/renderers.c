#include "tools/compare/renderers.h"

#include <stdlib.h>
#include <string.h>

#include "encoders/journal/journal_reader.h"

enum { NAME_SIZE = 512, NOTES_SIZE_LIMIT = 4096 };

static bool read_renderer(const struct pairing *pairing, enum side side, const char *name,
                          char renderer[NAME_SIZE], char version[NAME_SIZE])
{
    char *path = pairing_journal_path(pairing, side, name);
    if (!path)
        return false;
    struct journal_reader reader;
    struct error unheard;
    const struct journal_entry *entry = journal_reader_open(&reader, path, &unheard)
                                            ? journal_reader_next(&reader, &unheard)
                                            : NULL;
    text_format(renderer, NAME_SIZE, "%s", entry ? journal_entry_text(entry, "renderer") : "");
    text_format(version, NAME_SIZE, "%s",
                entry ? journal_entry_text(entry, "renderer_version") : "");
    text_make_printable(renderer);
    text_make_printable(version);
    journal_reader_close(&reader);
    free(path);
    return renderer[0] != '\0';
}

static void compare_folder(const struct pairing *pairing, const char *name, struct buffer *notes)
{
    char renderers[SIDE_COUNT][NAME_SIZE];
    char versions[SIDE_COUNT][NAME_SIZE];
    for (enum side side = GOLDEN; side < SIDE_COUNT; side++)
        if (!read_renderer(pairing, side, name, renderers[side], versions[side]))
            return;
    if (strcmp(renderers[GOLDEN], renderers[ACTUAL]) == 0 &&
        strcmp(versions[GOLDEN], versions[ACTUAL]) == 0)
        return;
    char line[5 * NAME_SIZE];
    text_format(line, sizeof line, "the renderers differ: golden %s%s%s; actual %s%s%s\n",
                renderers[GOLDEN], versions[GOLDEN][0] ? ", " : "", versions[GOLDEN],
                renderers[ACTUAL], versions[ACTUAL][0] ? ", " : "", versions[ACTUAL]);
    if (!strstr(buffer_text(notes), line))
        buffer_append_text(notes, line);
}

void renderers_compare(const struct pairing *pairing, struct buffer *notes)
{
    for (size_t i = 0; i < pairing->count && notes->size < NOTES_SIZE_LIMIT; i++)
        if (i == 0 || !pairing_same_folder(pairing->pairs[i - 1].name, pairing->pairs[i].name))
            compare_folder(pairing, pairing->pairs[i].name, notes);
}
