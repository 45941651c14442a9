/* The native half of speed.js. Usage: native SPACE_JSON DIMENSIONS BUDGET SEED. Prints CPU seconds. */
#include <math.h>
#include <nninf.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void check(nninf_error* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", nninf_error_message(error));
  exit(1);
}

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const long dimensions = strtol(argv[2], NULL, 10);
  const long budget = strtol(argv[3], NULL, 10);
  char options[64];
  snprintf(options, sizeof options, "{\"seed\": %s}", argv[4]);

  const clock_t start = clock();
  nninf_optimizer* optimizer = NULL;
  check(nninf_create(argv[1], options, &optimizer));
  for (long trial = 0; trial < budget; ++trial) {
    size_t id = 0;
    check(nninf_ask(optimizer, &id));
    double value = 0;
    for (long input = 0; input < dimensions; ++input) {
      char name[32];
      double x = 0;
      snprintf(name, sizeof name, "x%ld", input);
      check(nninf_trial_number(optimizer, id, name, &x));
      value += ((x - 1) * (x - 1)) - cos(3 * x);
    }
    check(nninf_tell(optimizer, id, value, 0));
  }
  nninf_destroy(optimizer);
  printf("%f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
