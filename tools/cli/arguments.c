#include "tools/cli/arguments.h"

#include <stdlib.h>
#include <string.h>

static const struct option_spec *find_option(const struct command *command, const char *word,
                                             struct error *error)
{
    char name[64];
    const bool is_long = word[1] == '-';
    text_format(name, sizeof name, "%.*s", (int)strcspn(word + 1 + is_long, "="),
                word + 1 + is_long);
    const struct option_spec *nearest = NULL;
    uint32_t least = 4;
    const struct option_spec *option;
    for (size_t i = 0; (option = command_option(command, i)); i++) {
        if (is_long ? strcmp(option->name, name) == 0 : option->letter == word[1] && !word[2])
            return option;
        const uint32_t distance = text_distance(option->name, name);
        if (distance < least && strlen(name) > distance) {
            least = distance;
            nearest = option;
        }
    }
    if (nearest)
        error_set(error, "unknown option %s; did you mean --%s?", word, nearest->name);
    else
        error_set(error, "unknown option %s; see 'hdrsink %s --help'", word, command->name);
    return NULL;
}

/* Moves `*word` on to the option's value where that is a word of its own. */
static bool take_option(const struct command *command, const char *const **word,
                        struct arguments *arguments, struct error *error)
{
    const struct option_spec *option = find_option(command, **word, error);
    if (!option)
        return false;
    const char *equals = strchr(**word, '=');
    const char *value = "";
    if (!option->value_name && equals)
        return error_set(error, "--%s takes no value", option->name);
    if (option->value_name) {
        value = equals ? equals + 1 : *++*word;
        if (!value || !value[0])
            return error_set(error, "--%s needs a value: %s", option->name, option->value_name);
    }
    arguments->options[arguments->option_count++] = (struct given_option){option, value};
    return true;
}

static bool check_operands(const struct command *command, const struct arguments *arguments,
                           struct error *error)
{
    if (arguments->operand_count < command->min_operands)
        return error_set(error, "missing an argument; usage: hdrsink %s [OPTIONS] %s",
                         command->name, command->operands);
    if (!command->runs_program && arguments->operand_count > command->max_operands)
        return error_set(error, "unexpected argument \"%s\"; see 'hdrsink %s --help'",
                         arguments->operands[command->max_operands], command->name);
    return true;
}

bool arguments_parse(const struct command *command, const char *const *words,
                     struct arguments *arguments, struct error *error)
{
    size_t count = 0;
    while (words[count])
        count++;
    *arguments = (struct arguments){
        .options = calloc(count + 1, sizeof *arguments->options),
        .operands = calloc(count + 1, sizeof *arguments->operands),
    };
    if (!arguments->options || !arguments->operands)
        return error_no_memory(error);
    bool options_ended = false;
    for (const char *const *word = words; *word; word++) {
        if (options_ended || (*word)[0] != '-' || (*word)[1] == '\0') {
            arguments->operands[arguments->operand_count++] = *word;
            options_ended = options_ended || command->runs_program;
        } else if (strcmp(*word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0) {
            arguments->wants_help = true;
            return true;
        } else if (!take_option(command, &word, arguments, error)) {
            return false;
        }
    }
    return check_operands(command, arguments, error);
}

void arguments_finish(struct arguments *arguments)
{
    free(arguments->options);
    free((void *)arguments->operands);
    *arguments = (struct arguments){0};
}

bool arguments_prepend(struct arguments *arguments, const struct option_spec *option,
                       const char *value, struct error *error)
{
    struct given_option *grown =
        reallocarray(arguments->options, arguments->option_count + 1, sizeof *grown);
    if (!grown)
        return error_no_memory(error);
    memmove(grown + 1, grown, arguments->option_count++ * sizeof *grown);
    grown[0] = (struct given_option){option, value};
    arguments->options = grown;
    return true;
}

const char *arguments_next(const struct arguments *arguments, const char *name, size_t *cursor)
{
    while (*cursor < arguments->option_count) {
        const struct given_option *option = &arguments->options[(*cursor)++];
        if (strcmp(option->spec->name, name) == 0)
            return option->value;
    }
    return NULL;
}

const char *arguments_value(const struct arguments *arguments, const char *name)
{
    const char *last = NULL;
    size_t cursor = 0;
    for (const char *value; (value = arguments_next(arguments, name, &cursor));)
        last = value;
    return last;
}

bool arguments_has(const struct arguments *arguments, const char *name)
{
    return arguments_value(arguments, name) != NULL;
}
