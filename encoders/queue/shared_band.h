/* An encoded band, which serves every job that has the same pixels in that place. The first of them
 * to reach it encodes it. One thread at a time renews, takes and drops the bands of a queue. */
#ifndef HDRSINK_ENCODERS_QUEUE_SHARED_BAND_H
#define HDRSINK_ENCODERS_QUEUE_SHARED_BAND_H

#include <pthread.h>

#include "encoders/base/encoder.h"
#include "encoders/base/pixel_hash.h"

struct shared_band {
    struct pixel_hash hash;
    uint32_t users;

    pthread_mutex_t mutex; /* guards the rest until it is encoded */
    bool is_encoded;
    struct band band;
};

/* Makes `*shared`, which may be NULL, an empty band with one user. It keeps its memory if it had no
 * other. False without memory. */
bool shared_band_renew(struct shared_band **shared, uint32_t first_row, uint32_t row_count,
                       struct pixel_hash hash);
/* Drops `*shared` for `other`. */
void shared_band_take(struct shared_band **shared, struct shared_band *other);
void shared_band_drop(struct shared_band *shared);
/* On a worker. The band's bytes last until it is dropped or renewed. */
struct band shared_band_encode(struct shared_band *shared, const struct encoder *encoder,
                               const struct file_draft *draft, struct buffer *scratch);

#endif
