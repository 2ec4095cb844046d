#include "encoders/queue/shared_band.h"

#include <stdlib.h>

bool shared_band_renew(struct shared_band **shared, uint32_t first_row, uint32_t row_count,
                       struct pixel_hash hash)
{
    if (!*shared || (*shared)->users > 1) {
        shared_band_drop(*shared);
        *shared = malloc(sizeof **shared);
        if (!*shared)
            return false;
        **shared = (struct shared_band){.users = 1, .mutex = PTHREAD_MUTEX_INITIALIZER};
    }
    struct shared_band *own = *shared;
    own->hash = hash;
    own->is_encoded = false;
    own->band = (struct band){first_row, row_count, .bytes = own->band.bytes};
    buffer_clear(&own->band.bytes);
    return true;
}

void shared_band_take(struct shared_band **shared, struct shared_band *other)
{
    other->users++;
    shared_band_drop(*shared);
    *shared = other;
}

void shared_band_drop(struct shared_band *shared)
{
    if (!shared || --shared->users > 0)
        return;
    buffer_finish(&shared->band.bytes);
    pthread_mutex_destroy(&shared->mutex);
    free(shared);
}

struct band shared_band_encode(struct shared_band *shared, const struct encoder *encoder,
                               const struct file_draft *draft, struct buffer *scratch)
{
    pthread_mutex_lock(&shared->mutex);
    if (!shared->is_encoded) {
        encoder->encode_band(draft, &shared->band, scratch);
        shared->band.bytes.failed |= scratch->failed;
        shared->is_encoded = true;
    }
    pthread_mutex_unlock(&shared->mutex);
    return shared->band;
}
