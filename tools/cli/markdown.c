#include "tools/cli/markdown.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "tools/cli/terminal.h"

#define DIGITS "0123456789"

enum { TEXT_LIMIT = 2048 };

bool markdown_open(struct markdown *markdown, const struct arguments *arguments,
                   struct error *error)
{
    const char *path = arguments_value(arguments, "markdown");
    const char *shared = getenv("GITHUB_STEP_SUMMARY");
    *markdown = (struct markdown){.path = path};
    if (!path)
        return true;
    if (!file_make_parent(path, error))
        return false;
    markdown->file = fopen(path, shared && strcmp(shared, path) == 0 ? "ae" : "we");
    return markdown->file || error_from_errno(error, "cannot write %s", path);
}

static bool is_alphanumeric(char c)
{
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* Whether a word means nothing to Markdown, nor to the hosts that make links of some. */
static bool is_plain(struct span word, bool starts_line)
{
    const char *digits_end = word.data + strspn(word.data, DIGITS);
    const bool numbers_list = starts_line && (*digits_end == '.' || *digits_end == ')');
    if (numbers_list || memmem(word.data, word.size, "www.", 4))
        return false;
    for (size_t i = 0; i < word.size; i++) {
        const char c = word.data[i];
        const bool follows = i > 0 && is_alphanumeric(word.data[i - 1]);
        const bool joins =
            c == '_' && follows && i + 1 < word.size && is_alphanumeric(word.data[i + 1]);
        if (!is_alphanumeric(c) && (uint8_t)c < 0x80 && !joins && !strchr("(),.;'\"?", c) &&
            !(follows && strchr("/%-+=", c)) && !(c == ':' && i > 0 && i + 1 == word.size))
            return false;
    }
    return true;
}

/* More backticks than the text has in a row. */
static void put_fence(struct buffer *out, struct span text, size_t least)
{
    for (size_t i = 0, run = 0; i < text.size; i++) {
        run = text.data[i] == '`' ? run + 1 : 0;
        least = run < least ? least : run + 1;
    }
    while (least-- > 0)
        buffer_append_text(out, "`");
}

/* A backslash would do for Markdown, but hosts still find "@name" and "#12" in the result. */
static void put_as_code(struct buffer *out, struct span word, bool in_table)
{
    const bool ends_clause = word.size > 1 && strchr(",.;", word.data[word.size - 1]);
    const char *padding = memchr(word.data, '`', word.size) ? " " : "";
    word.size -= ends_clause;
    put_fence(out, word, 1);
    buffer_append_text(out, padding);
    for (size_t i = 0; i < word.size; i++) {
        if (in_table && word.data[i] == '|')
            buffer_append_text(out, "\\");
        buffer_append(out, &word.data[i], 1);
    }
    buffer_append_text(out, padding);
    put_fence(out, word, 1);
    buffer_append(out, word.data + word.size, ends_clause);
}

static void put_line(struct buffer *out, struct span given, bool in_table)
{
    char line[TEXT_LIMIT];
    text_format(line, sizeof line, "%.*s", (int)given.size, given.data);
    text_make_printable(line);
    struct span rest = span_trim(span_of(line));
    for (bool more = true, is_first = true; more; is_first = false) {
        struct span word;
        more = span_cut(&rest, ' ', &word);
        if (is_plain(word, is_first && !in_table))
            buffer_append(out, word.data, word.size);
        else
            put_as_code(out, word, in_table);
        buffer_append_text(out, more ? " " : "");
    }
}

static void put_cells(struct buffer *out, const char *const *heads, const char *const *cells)
{
    for (size_t i = 0; heads[i]; i++) {
        struct span rest = span_of(cells[i]);
        buffer_append_text(out, "| ");
        for (struct span line; rest.size > 0;) {
            span_cut(&rest, '\n', &line);
            put_line(out, line, true);
            buffer_append_text(out, rest.size > 0 ? "<br>" : " ");
        }
    }
    buffer_append_text(out, "|\n");
}

static void end_table(struct markdown *markdown)
{
    if (markdown->heads)
        buffer_append_text(&markdown->body, "\n");
    if (markdown->rows_left_out > 0)
        buffer_printf(&markdown->body, "And %" PRIu64 " more row%s.\n\n", markdown->rows_left_out,
                      terminal_plural(markdown->rows_left_out));
    markdown->heads = NULL;
    markdown->rows = markdown->rows_left_out = 0;
}

void markdown_row(struct markdown *markdown, const char *const *heads, const char *const *cells)
{
    struct buffer *body = &markdown->body;
    if (!markdown->file)
        return;
    if (markdown->heads != heads) {
        end_table(markdown);
        markdown->heads = heads;
        put_cells(body, heads, heads);
        for (size_t i = 0; heads[i]; i++)
            buffer_append_text(body, "|---");
        buffer_append_text(body, "|\n");
    }
    if (markdown->rows++ < MARKDOWN_ROW_LIMIT && body->size < MARKDOWN_SIZE_LIMIT)
        put_cells(body, heads, cells);
    else
        markdown->rows_left_out++;
}

void markdown_paragraph(struct markdown *markdown, const char *format, ...)
{
    if (!markdown->file)
        return;
    char text[TEXT_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    end_table(markdown);
    put_line(&markdown->body, span_of(text), false);
    buffer_append_text(&markdown->body, "\n\n");
}

void markdown_code(struct markdown *markdown, const char *lines)
{
    struct buffer *body = &markdown->body;
    if (!markdown->file)
        return;
    end_table(markdown);
    put_fence(body, span_of(lines), 3);
    buffer_append_text(body, "\n");
    struct span rest = span_of(lines);
    for (struct span line; rest.size > 0;) {
        span_cut(&rest, '\n', &line);
        char *text = strndup(line.data, line.size);
        body->failed |= !text;
        if (text) {
            text_make_printable(text);
            buffer_printf(body, "%s\n", text);
        }
        free(text);
    }
    put_fence(body, span_of(lines), 3);
    buffer_append_text(body, "\n\n");
}

void markdown_conclude(struct markdown *markdown, const char *command, struct verdict *verdict)
{
    if (!markdown->file)
        return;
    struct buffer head = {0};
    buffer_printf(&head, "### hdrsink %s: ", command);
    verdict_describe(verdict, &head);
    buffer_append_text(&head, "\n\n");
    for (size_t i = 0; i < verdict->count; i++) {
        const struct verdict_step *step = &verdict->steps[i];
        buffer_printf(&head, "- **%s** %s: ", step->name,
                      step->status == STATUS_PASSED ? "passed" : "failed");
        put_line(&head, span_of(step->summary), false);
        buffer_append_text(&head, "\n");
    }
    buffer_append_text(&head, "\n");
    end_table(markdown);
    const bool written = terminal_drain(markdown->file, &head) &&
                         terminal_drain(markdown->file, &markdown->body) && !ferror(markdown->file);
    if (fclose(markdown->file) != 0 || !written) {
        struct error error;
        error_from_errno(&error, "cannot write %s", markdown->path);
        verdict_fail(verdict, "markdown", &error);
    }
    buffer_finish(&head);
    buffer_finish(&markdown->body);
    *markdown = (struct markdown){0};
}
