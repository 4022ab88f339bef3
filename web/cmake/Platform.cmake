# How the layers are compiled for a browser. web/platform has what stands in for the operating system.

# MEMORY64=2 compiles with the native build's 64-bit sizes, so that no count or hash can overflow only here, and then
# lowers the result to the 32-bit WebAssembly that every browser runs. Binaryen 121 cannot lower all
# vector loads, so there is no -msimd128.
set(machine -sMEMORY64=2 -fwasm-exceptions)
add_compile_options(${machine})
add_link_options(${machine})

# These need threads or a terminal.
set(SOURCES_LEFT_OUT runtime/deep_stack.cpp runtime/script_thread.cpp cli/ctrl_c.cpp cli/progress_bar.cpp cli/starter.cpp
  cli/repl/input.cpp cli/repl/line_editor.cpp cli/repl/repl.cpp cli/repl/transcript.cpp)
list(TRANSFORM SOURCES_LEFT_OUT PREPEND ${PROJECT_SOURCE_DIR}/)
