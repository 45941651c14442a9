#include <math.h>
#include <nninf.h>
#include <stdio.h>
#include <stdlib.h>

static void check(nninf_error* error) {
  if (error == NULL) return;
  (void)fprintf(stderr, "%s\n", nninf_error_message(error));
  nninf_error_free(error);
  exit(EXIT_FAILURE);
}

int main(void) {
  const char* space =
      "{\"parameters\": [{\"name\": \"heat\", \"type\": \"real\", \"low\": 20, \"high\": 120},"
      "                 {\"name\": \"minutes\", \"type\": \"integer\", \"low\": 5, \"high\": 90}]}";
  nninf_optimizer* optimizer = NULL;
  check(nninf_create(space, "{\"seed\": 7}", &optimizer));

  size_t id = 0;
  double heat = 0;
  double minutes = 0;
  for (int i = 0; i < 30; ++i) {
    check(nninf_ask(optimizer, &id));
    check(nninf_trial_number(optimizer, id, "heat", &heat));
    check(nninf_trial_number(optimizer, id, "minutes", &minutes));
    check(nninf_tell(optimizer, id, pow(heat - 83, 2) + pow(minutes - 40, 2), 0));
  }

  double waste = 0;
  check(nninf_best(optimizer, &id, &waste));
  check(nninf_trial_number(optimizer, id, "heat", &heat));
  printf("best heat: %.1f (waste %.3g)\n", heat, waste);
  nninf_destroy(optimizer);
  return waste < 5 ? EXIT_SUCCESS : EXIT_FAILURE;
}
