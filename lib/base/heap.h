/* A priority queue of indices. The greatest key comes first, and among equal ones the greatest
 * index. */
#pragma once

#include "base/memory.h"

typedef struct {
    ulong key;
    int32_t index;
} heap_item;

typedef VEC(heap_item) heap;

static inline bool heap_precedes(heap_item a, heap_item b) {
    return a.key != b.key ? a.key > b.key : a.index > b.index;
}

static inline void heap_push(heap *queue, ulong key, int32_t index) {
    const heap_item item = {key, index};
    slong place = queue->count;
    PUSH(*queue, item);
    for (; place && heap_precedes(item, queue->at[(place - 1) / 2]); place = (place - 1) / 2)
        queue->at[place] = queue->at[(place - 1) / 2];
    queue->at[place] = item;
}

static inline heap_item heap_pop(heap *queue) {
    assert(queue->count);
    const heap_item top = queue->at[0], last = queue->at[--queue->count];
    slong place = 0;
    for (slong child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && heap_precedes(queue->at[child + 1], queue->at[child]);
        if (!heap_precedes(queue->at[child], last))
            break;
        queue->at[place] = queue->at[child];
        place = child;
    }
    queue->at[place] = last;
    return top;
}
