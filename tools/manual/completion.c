/* Completion for bash. It works with or without the package bash-completion. */
#include <stdio.h>
#include <string.h>

#include "tools/cli/command.h"
#include "tools/manual/manual.h"

/* The tables fill `options`, `values` (by option: choices, and <path>) and `runs`. */
static const char logic[] =
    "_hdrsink() {\n"
    "    local current=${COMP_WORDS[COMP_CWORD]} option='' options='' runs='' word choices i\n"
    "    local -A values=()\n"
    "    COMPREPLY=()\n"
    "    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"$_hdrsink_commands\" -- \"$current\")\n"
    "        return\n"
    "    fi\n"
    "    _hdrsink_tables \"${COMP_WORDS[1]}\"\n"
    "    for ((i = 2; i < COMP_CWORD; i++)); do\n"
    "        word=${COMP_WORDS[i]}\n"
    "        if [[ $word == [=:] ]]; then\n"
    "            option=${option:-:}\n"
    "        elif [[ -n $option || ${COMP_WORDS[i + 1]} == : ]]; then\n"
    "            option=''\n"
    "        elif [[ -n $runs && $word != -* ]]; then\n"
    "            compopt -o default 2>/dev/null\n"
    "            return 0\n"
    "        elif [[ -n $word && -n ${values[$word]+set} ]]; then\n"
    "            option=$word\n"
    "        fi\n"
    "    done\n"
    "    [[ $current != = ]] || current=''\n"
    "    if [[ -n $option ]]; then\n"
    "        choices=${values[$option]-}\n"
    "        [[ $choices != *'<path>' ]] || compopt -o default 2>/dev/null\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"${choices%<path>}\" -- \"$current\")\n"
    "    elif [[ $current == -* ]]; then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"$options\" -- \"$current\")\n"
    "    else\n"
    "        compopt -o default 2>/dev/null\n"
    "        [[ -z $runs || $current == */* ]] ||\n"
    "            mapfile -t COMPREPLY < <(compgen -c -- \"$current\")\n"
    "    fi\n"
    "    return 0\n"
    "}\n"
    "complete -F _hdrsink hdrsink";

static void put_values(const struct option_spec *option, const char *dashes, const char *name)
{
    const char *kind = option->value_name;
    printf("            [%s%s]='", dashes, name);
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        printf("%s ", option->choices[i]);
    puts(strstr(kind, "FILE") || strstr(kind, "DIR") || strstr(kind, "IMAGE") ? "<path>'" : "'");
}

static void put_command(const struct command *command)
{
    const struct option_spec *option;
    printf("    %s)\n        runs=%s\n        options='--help", command->name,
           command->runs_program ? "yes" : "''");
    for (size_t i = 0; (option = command_option(command, i)); i++)
        printf(" --%s", option->name);
    puts("'\n        values=(");
    for (size_t i = 0; (option = command_option(command, i)); i++) {
        if (option->value_name)
            put_values(option, "--", option->name);
        if (option->value_name && option->letter)
            put_values(option, "-", (const char[]){option->letter, '\0'});
    }
    puts("        )\n        ;;");
}

void manual_print_completion(const struct command *const *commands)
{
    fputs("# shellcheck shell=bash\n\n_hdrsink_commands='--help --version", stdout);
    for (size_t i = 0; commands[i]; i++)
        printf(" %s", commands[i]->name);
    puts("'\n\n_hdrsink_tables() {\n    case $1 in");
    for (size_t i = 0; commands[i]; i++)
        put_command(commands[i]);
    puts("    esac\n}\n");
    puts(logic);
}
