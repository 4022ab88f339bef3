# The web page's engine. A native build has it too, unbuilt, so that clang-tidy reads it.
accrue_layer(web)
target_link_libraries(accrue_web PRIVATE accrue_cli)
set_target_properties(accrue_web PROPERTIES EXCLUDE_FROM_ALL ON)
if(NOT EMSCRIPTEN)
  return()
endif()

add_executable(engine main.cpp)
target_link_libraries(engine PRIVATE accrue_web accrue_cli accrue_web)
accrue_compile_rules(engine)
set(imports ${CMAKE_CURRENT_SOURCE_DIR}/platform/imports.js)
set_target_properties(engine PROPERTIES SUFFIX .js LINK_DEPENDS ${imports})
target_link_options(engine PRIVATE --no-entry --js-library=${imports} LINKER:--wrap=fopen -Wno-version-check
  -sMODULARIZE -sEXPORT_NAME=createEngine -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0
  -sEXPORTED_FUNCTIONS=_accrue_serve -sEXPORTED_RUNTIME_METHODS=FS
  -sINCOMING_MODULE_JS_API=instantiateWasm,printErr
  -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sINITIAL_MEMORY=128MB -sSTACK_SIZE=96MB)
