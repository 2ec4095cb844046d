#include "encoders/avif/xmp.h"

#include <string.h>

#include "core/base/json_in.h"
#include "core/base/text.h"

#define PROPERTY "hdrsink:json"

void xmp_wrap(const struct buffer *json, struct buffer *packet)
{
    buffer_append_text(packet, "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">"
                               "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">"
                               "<rdf:Description rdf:about=\"\" xmlns:hdrsink=\"urn:hdrsink:1#\">"
                               "<" PROPERTY ">");
    buffer_append(packet, json->data, json->size);
    buffer_append_text(packet, "</" PROPERTY "></rdf:Description></rdf:RDF></x:xmpmeta>");
}

/* Our JSON has no character that XML escapes but the double quote. */
static char take_character(struct cursor *text)
{
    static const char *const quotes[] = {"&quot;", "&#34;", "&#x22;"};
    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        if (cursor_starts_with(*text, quotes[i], strlen(quotes[i]))) {
            cursor_take(text, strlen(quotes[i]));
            return '"';
        }
    }
    return (char)cursor_uint(text, 1);
}

void xmp_unwrap(struct cursor packet, struct buffer *json)
{
    const uint8_t *name =
        packet.size > 0 ? memmem(packet.data, packet.size, PROPERTY, strlen(PROPERTY)) : NULL;
    if (!name)
        return;
    cursor_take(&packet, (size_t)(name - packet.data) + strlen(PROPERTY));
    /* RDF lets a simple value be an element or an attribute. */
    const uint64_t end = cursor_uint(&packet, 1) == '=' ? cursor_uint(&packet, 1) : '<';
    for (size_t i = 0; i < JSON_FILE_LIMIT && packet.size > 0 && packet.data[0] != end; i++)
        buffer_append(json, &(char){take_character(&packet)}, 1);
}
