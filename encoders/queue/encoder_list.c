#include "encoders/queue/encoder_list.h"

#include <dlfcn.h>
#include <stdlib.h>

#include "core/base/file.h"
#include "encoders/avif/avif_encoder.h"
#include "encoders/png/png_encoder.h"

static void measure_band(const struct file_draft *draft, struct band *band, struct buffer *scratch)
{
    (void)scratch;
    for (uint32_t row = 0; row < band->row_count; row++)
        file_draft_row(draft, band, row, NULL);
}

static const struct encoder null_encoder = {.encode_band = measure_band};

const struct encoder *encoder_load_avif(const char *path, void **module, struct error *error)
{
    *module = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    const struct encoder *encoder = *module ? dlsym(*module, AVIF_ENCODER_SYMBOL) : NULL;
    if (!encoder)
        error_set(error, "cannot load the AVIF writer: %s", dlerror());
    return encoder;
}

/* The module lies below the folder of the library that holds this code. */
static const struct encoder *load_avif(void **module, struct error *error)
{
    Dl_info self;
    char *library = dladdr(&null_encoder, &self) ? realpath(self.dli_fname, NULL) : NULL;
    char *folder = library ? path_parent(library) : NULL;
    char *path = folder ? path_join(folder, "hdrsink/libhdrsink_avif.so") : NULL;
    const struct encoder *encoder = path ? encoder_load_avif(path, module, error) : NULL;
    if (!path)
        error_set(error, "cannot load the AVIF writer: the driver's own folder is gone");
    free(path);
    free(folder);
    free(library);
    return encoder;
}

const struct encoder *encoder_built_in(enum file_format format)
{
    return format == FORMAT_PNG ? &png_encoder : &null_encoder;
}

const struct encoder *encoder_load(enum file_format format, void **module, struct error *error)
{
    *module = NULL;
    return format == FORMAT_AVIF ? load_avif(module, error) : encoder_built_in(format);
}
