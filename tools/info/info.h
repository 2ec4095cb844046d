/* The two kinds of thing that `hdrsink info` describes. */
#ifndef HDRSINK_TOOLS_INFO_INFO_H
#define HDRSINK_TOOLS_INFO_INFO_H

#include "core/base/json_out.h"

struct info_request {
    const char *path;
    bool with_dxgi, every_frame;
    struct json_out *json; /* an open object to add members to; NULL to print text instead */
};

/* Each prints nothing if it fails. */
bool info_image(const struct info_request *request, struct error *error);
bool info_capture(const struct info_request *request, struct error *error);

#endif
