/* What a dying process may have sent, through the rescue: it gives files in the surface's folder
 * and a journal that can be read, or a message. The input is messages, each behind its length. */
#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/shared_memory.h"
#include "encoders/journal/surface_folder.h"
#include "tests/support/fuzz.h"
#include "tools/run/backlog.h"

enum { SHARED_SIZE = 4096 };

static void send_all(struct backlog *backlog, const uint8_t *data, size_t size, int pixels)
{
    for (uint16_t length; size >= sizeof length; data += length, size -= length) {
        struct packet packet;
        memcpy(&length, data, sizeof length);
        data += sizeof length;
        size -= sizeof length;
        if (length > size || length < sizeof packet.message)
            return;
        memcpy(&packet.message, data, sizeof packet.message);
        packet.payload = (struct span){(const char *)data + sizeof packet.message,
                                       length - sizeof packet.message};
        packet.descriptor = dup(pixels);
        backlog_take(backlog, &packet);
        if (packet.descriptor >= 0)
            close(packet.descriptor);
    }
}

/* Fails unless `output` holds nothing but files in `folder`. */
static void clear(const char *output, const char *folder)
{
    DIR *listing = opendir(folder);
    REQUIRE(listing);
    for (const struct dirent *entry; (entry = readdir(listing));)
        REQUIRE(entry->d_type == DT_DIR || unlinkat(dirfd(listing), entry->d_name, 0) == 0);
    closedir(listing);
    REQUIRE(rmdir(folder) == 0 && rmdir(output) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char output[] = "/tmp/hdrsink-fuzz-XXXXXX";
    const struct settings settings = {.output = output, .threads = 1};
    struct surface_folder folder;
    struct shared_memory pixels;
    struct error error;
    REQUIRE(mkdtemp(output) && surface_folder_claim(&folder, output, false, &error));
    REQUIRE(shared_memory_create(&pixels, SHARED_SIZE));
    const struct run_encoding encoding = run_encoding_pack(&settings);
    const struct packet opening = {
        {RUN_OPEN, 0, folder.inode}, {(const char *)&encoding, sizeof encoding}, -1};
    struct backlog backlog;
    backlog_init(&backlog, &(struct peer){0}, &opening, &settings);
    send_all(&backlog, data, size, pixels.descriptor);
    backlog_rescue(&backlog);
    backlog_write_held(&backlog);
    backlog_conclude(&backlog, &(struct journal_death){9});
    REQUIRE(backlog.state != BACKLOG_OPEN);
    backlog_finish(&backlog);
    shared_memory_finish(&pixels);
    clear(output, folder.path);
    surface_folder_close(&folder);
    return 0;
}

static void put(struct buffer *stream, enum run_message_kind kind, uint64_t number,
                const void *payload, size_t size)
{
    const struct run_message message = {kind, 0, number};
    buffer_append(stream, &(uint16_t){(uint16_t)(sizeof message + size)}, sizeof(uint16_t));
    buffer_append(stream, &message, sizeof message);
    buffer_append(stream, payload, size);
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const char line[] = "{\"event\":\"skipped\"}\n";
    const struct presented_frame frame = {
        .info = {{4, 4}, {PIXEL_A2B10G10R10, SPACE_HDR10}, {color_bt2020, TRANSFER_PQ, 10000}},
        .name = "menu",
        .is_filed_by_name = true,
    };
    const struct run_frame packed =
        run_frame_pack(&frame, (struct run_pixels){RUN_PIXELS_PENDING, 64});
    struct buffer stream = {0};
    put(&stream, RUN_LINE, 0, line, strlen(line));
    put(&stream, RUN_FRAME, 0, &packed, sizeof packed);
    put(&stream, RUN_READY, 1, "", 0);
    put(&stream, RUN_HELD, 0, &packed, sizeof packed);
    add(stream.data, stream.size);
    buffer_finish(&stream);
}
