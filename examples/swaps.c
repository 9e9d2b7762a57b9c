/* An outside program for the suite: local search by random swaps. See docs/extending.md.
 *
 *     cc -O2 -o swaps examples/swaps.c -lm
 *     ./swaps INSTANCE SEED SECONDS
 */
#define _XOPEN_SOURCE 700
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static char json[1 << 20];
static long n, m, d, t, k;
static double *points, *clients, *distances, *weights, *groups, *at_least, *at_most;
static int squared, largest, manhattan;

static void fail(const char *why) {
    fprintf(stderr, "swaps: %s\n", why);
    exit(1);
}

/* The text after a key of instance.json, which has one key on each line. */
static char *value_of(const char *key) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "\n  \"%s\": ", key);
    char *at = strstr(json, pattern);
    if (!at) fail("instance.json lacks a key");
    return at + strlen(pattern);
}

static int says(const char *key, const char *word) {
    return strncmp(value_of(key) + 1, word, strlen(word)) == 0;
}

/* The numbers of a list, and their count in t. NULL if the value is null. */
static double *list_of(const char *key) {
    char *at = value_of(key);
    if (*at != '[') return NULL;
    double *numbers = malloc(strcspn(at, "]") * sizeof *numbers);
    for (t = 0; *at != ']' && at[1] != ']'; t++) numbers[t] = strtod(at + 1, &at);
    return numbers;
}

/* A table, row by row, from its .csv or .npy file. NULL if the instance has none. */
static double *table(const char *name, long size) {
    char path[64];
    long count = 0;
    snprintf(path, sizeof path, "%s.csv", name);
    FILE *csv = fopen(path, "r");
    snprintf(path, sizeof path, "%s.npy", name);
    FILE *file = csv ? csv : fopen(path, "rb");
    if (!file) return NULL;
    double *numbers = malloc(size * sizeof *numbers);
    if (!numbers) fail("out of memory");
    if (csv) {
        while (count < size && fscanf(file, "%lf,", numbers + count) == 1) count++;
    } else if (fseek(file, -size * (long)sizeof *numbers, SEEK_END) == 0) {
        count = fread(numbers, sizeof *numbers, size, file);
    }
    if (count < size) fail("a table is too short");
    fclose(file);
    return numbers;
}

static void read_instance(const char *folder) {
    FILE *file = chdir(folder) == 0 ? fopen("instance.json", "r") : NULL;
    if (!file || !fread(json, 1, sizeof json - 1, file)) fail("cannot read instance.json");
    fclose(file);
    k = atol(value_of("k")), d = atol(value_of("dimensions"));
    n = atol(value_of("facilities")), m = atol(value_of("clients"));
    squared = says("objective", "means"), largest = says("objective", "center");
    manhattan = says("metric", "manhattan");
    if (says("metric", "cosine") || says("metric", "haversine")) fail("this metric is not supported");
    at_least = list_of("at_least"), at_most = list_of("at_most");
    points = table("points", n * d), distances = table("distances", n * m);
    weights = table("weights", m), groups = table("groups", n * t);
    if (!(clients = table("clients", m * d))) clients = points;
}

static double cost(long facility, long client) {
    double distance = distances ? distances[facility * m + client] : 0;
    for (long axis = 0; axis < d; axis++) {
        double step = points[facility * d + axis] - clients[client * d + axis];
        distance += manhattan ? fabs(step) : step * step;
    }
    if (!distances && !manhattan) distance = sqrt(distance);
    if (weights && weights[client] == 0) return 0;
    return (weights ? weights[client] : 1) * (squared ? distance * distance : distance);
}

/* By how many seats the first k rows miss the quotas. */
static long missed_seats(const long *rows) {
    double missed = 0;
    for (long group = 0; group < t; group++) {
        double seats = 0;
        for (long i = 0; i < k; i++) seats += groups[rows[i] * t + group];
        missed += fmax(0, at_least[group] - seats) + (at_most ? fmax(0, seats - at_most[group]) : 0);
    }
    return missed;
}

/* The cost of the first k rows. Each client that they cannot serve is added to `faults`. */
static double total_cost(const long *rows, long *faults) {
    double total = 0;
    for (long client = 0; client < m; client++) {
        double nearest = INFINITY;
        for (long i = 0; i < k; i++) nearest = fmin(nearest, cost(rows[i], client));
        if (isinf(nearest)) ++*faults;
        else total = largest ? fmax(total, nearest) : total + nearest;
    }
    return total;
}

static void swap(long *rows, long i, long j) {
    long row = rows[i];
    rows[i] = rows[j], rows[j] = row;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    if (argc != 4) fail("usage: swaps INSTANCE SEED SECONDS");
    double deadline = now() + atof(argv[3]), best = INFINITY;
    read_instance(argv[1]);
    srand48(atol(argv[2]));
    /* A permutation of the facilities, whose first k are the centres. */
    long *rows = malloc(n * sizeof *rows), fewest_faults = k * t + m + 1;
    for (long i = 0; i < n; i++) rows[i] = i, swap(rows, i, lrand48() % (i + 1));
    /* After so many swaps in vain, nearly every one has been tried. */
    for (long in_vain = 0; in_vain < 4 * k * n && now() < deadline; in_vain++) {
        long out = lrand48() % k, in = lrand48() % n;
        swap(rows, out, in);
        long faults = missed_seats(rows);
        double total = faults <= fewest_faults ? total_cost(rows, &faults) : INFINITY;
        int better = faults < fewest_faults || (faults == 0 && total < best);
        /* A swap that is no better and no worse stays, which leads off a plateau. */
        int worse = !better && (faults > fewest_faults || (faults == 0 && total > best));
        if (worse) swap(rows, out, in);
        if (!better) continue;
        fewest_faults = faults, best = total, in_vain = 0;
        if (faults > 0) continue;
        for (long i = 0; i < k; i++) printf("%ld%c", rows[i], i + 1 < k ? ' ' : '\n');
        fflush(stdout); /* The suite notes the time at which a line arrives. */
    }
    free(rows);
    return 0;
}
