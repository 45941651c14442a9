/* Clang 19 names main `__main_argc_argv`. Emscripten 3.1.6 looks for `main`, and without it runs nothing. */
int program_main(int argc, char** argv) __asm__("__main_argc_argv");

__attribute__((export_name("main"))) int forward_main(int argc, char** argv) {
  return program_main(argc, argv);
}
