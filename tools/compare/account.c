#include "tools/compare/account.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"

enum { SHOWN_GROUPS = 5, SHOWN_REASONS = 5 };

static void print_line(struct account_label label, const char *text)
{
    terminal_put(stdout, label.style, "%-9s", label.word);
    terminal_line(stdout, "%s", text);
}

static void print_more(const char *text)
{
    print_line((struct account_label){""}, text);
}

void account_line(struct account *account, struct account_label label, const char *format, ...)
{
    char *text = NULL;
    if (!account->is_verbose && account->line_count++ >= ACCOUNT_LINE_LIMIT)
        return;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0)
        text = NULL;
    va_end(arguments);
    if (account->is_verbose) {
        print_line(label, text ? text : "");
        free(text);
    } else {
        account->lines[account->line_count - 1] = (struct account_line){label, text};
    }
}

void account_lines(struct account *account, struct account_label label, const char *prefix,
                   const char *lines)
{
    struct span rest = span_of(lines);
    for (struct span line; span_cut(&rest, '\n', &line);)
        account_line(account, label, "%s%s%.*s", prefix, prefix[0] ? ", " : "", (int)line.size,
                     line.data);
}

static bool is_warning(const struct account_group *group)
{
    return group->label.style == STYLE_YELLOW;
}

/* NULL if there is no room. Warnings, whose texts have no end, leave most of it to the rest. */
static struct account_group *find_group(struct account *account, const struct account_group *like)
{
    for (size_t i = 0; i < account->group_count; i++) {
        struct account_group *group = &account->groups[i];
        if (strcmp(group->label.word, like->label.word) == 0 && group->kind == like->kind &&
            (like->kind != CHANGE_UNTOLD || strcmp(group->text, like->text) == 0))
            return group;
    }
    if (account->group_count >= (is_warning(like) ? ACCOUNT_GROUP_LIMIT / 4 : ACCOUNT_GROUP_LIMIT))
        return NULL;
    account->groups[account->group_count] = *like;
    return &account->groups[account->group_count++];
}

void account_group(struct account *account, struct account_label label,
                   const struct comparison *comparison, enum change_kind kind, struct span text)
{
    struct account_group own = {label, kind, .worst = comparison->summary.max};
    text_format(own.text, sizeof own.text, "%.*s", (int)text.size, text.data);
    struct account_group *group = find_group(account, &own);
    if (!group)
        return;
    group->text_varies |= strcmp(group->text, own.text) != 0;
    if (own.worst > group->worst) {
        group->worst = own.worst;
        memcpy(group->text, own.text, sizeof own.text);
    }
    const struct pair *pair = comparison->pair;
    struct account_run *run = group->run_count > 0 ? &group->runs[group->run_count - 1] : NULL;
    if (run && run->last + 1 == pair && pairing_same_folder(run->last->name, pair->name))
        run->last = pair;
    else if (group->run_count < ACCOUNT_RUN_LIMIT)
        group->runs[group->run_count++] = (struct account_run){pair, pair};
    group->frames++;
}

void account_offer_worst(struct account *account, const struct comparison *comparison,
                         const char *reasons)
{
    if (account->worst_pair && comparison->summary.max <= account->worst)
        return;
    account->worst_pair = comparison->pair;
    account->worst = comparison->summary.max;
    buffer_clear(&account->worst_reasons);
    buffer_append_text(&account->worst_reasons, reasons);
}

/* As in "surface0/000000 to 000009, 000020, 000030 and 5 more (17 frames)". */
static void describe_frames(struct buffer *text, const struct account_group *group)
{
    uint64_t unnamed = group->frames;
    for (size_t i = 0; i < group->run_count; i++) {
        const struct account_run *run = &group->runs[i];
        const char *name = run->first->name;
        const bool follows = i > 0 && pairing_same_folder(run[-1].last->name, name);
        buffer_printf(text, "%s%s", i > 0 ? ", " : "", follows ? path_name(name) : name);
        if (run->last != run->first)
            buffer_printf(text, " to %s", path_name(run->last->name));
        unnamed -= (uint64_t)(run->last - run->first) + 1;
    }
    if (unnamed > 0)
        buffer_printf(text, " and %" PRIu64 " more", unnamed);
    if (group->frames > 1)
        buffer_printf(text, " (%" PRIu64 " frames)", group->frames);
}

static void describe_change(struct buffer *text, const struct account_group *group)
{
    buffer_printf(text, "%s%s", group->text_varies && group->text[0] ? "in the worst, " : "",
                  group->text);
}

static void print_group(const struct account_group *group)
{
    struct buffer text = {0};
    describe_frames(&text, group);
    print_line(group->label, buffer_text(&text));
    buffer_clear(&text);
    describe_change(&text, group);
    if (text.size > 0)
        print_more(buffer_text(&text));
    buffer_finish(&text);
}

static void print_short(struct account *account)
{
    size_t shown = 0;
    for (int warnings = 0; warnings < 2; warnings++) {
        for (size_t i = 0; i < account->group_count && shown < SHOWN_GROUPS; i++) {
            if (is_warning(&account->groups[i]) == warnings) {
                print_group(&account->groups[i]);
                shown++;
            }
        }
    }
    if (account->worst_pair)
        print_line((struct account_label){"worst", STYLE_RED}, account->worst_pair->name);
    struct span rest = span_of(buffer_text(&account->worst_reasons));
    struct span line;
    /* The reasons of one frame may fill the room that few groups leave. */
    for (size_t room = SHOWN_REASONS + 2 * (SHOWN_GROUPS - shown);
         room > 0 && span_cut(&rest, '\n', &line); room--)
        terminal_line(stdout, "%-9s%.*s", "", (int)line.size, line.data);
    const size_t hidden = account->group_count - shown;
    terminal_put(stdout, STYLE_DIM, "%-9s", "...");
    if (hidden > 0)
        terminal_put(stdout, STYLE_PLAIN, "and %zu more kind%s; ", hidden, terminal_plural(hidden));
    terminal_line(stdout, "--verbose tells of every frame");
}

void account_print(struct account *account)
{
    if (account->line_count > ACCOUNT_LINE_LIMIT)
        print_short(account);
    else
        for (size_t i = 0; i < account->line_count; i++)
            print_line(account->lines[i].label,
                       account->lines[i].text ? account->lines[i].text : "");
}

void account_write_markdown(struct account *account, struct markdown *markdown)
{
    static const char *const heads[] = {"Status", "Frames", "What changed", NULL};
    for (size_t i = 0; i < account->group_count; i++) {
        const struct account_group *group = &account->groups[i];
        struct buffer frames = {0};
        struct buffer change = {0};
        describe_frames(&frames, group);
        describe_change(&change, group);
        markdown_row(
            markdown, heads,
            (const char *const[]){group->label.word, buffer_text(&frames), buffer_text(&change)});
        buffer_finish(&frames);
        buffer_finish(&change);
    }
    if (account->worst_pair) {
        markdown_paragraph(markdown, "The worst frame is %s", account->worst_pair->name);
        markdown_code(markdown, buffer_text(&account->worst_reasons));
    }
}

void account_finish(struct account *account)
{
    for (size_t i = 0; i < ACCOUNT_LINE_LIMIT; i++)
        free(account->lines[i].text);
    buffer_finish(&account->worst_reasons);
}
