# tools/install PREFIX, then: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/stripes
cmake_minimum_required(VERSION 3.21)
project(stripes CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(Vulkan REQUIRED)
find_package(tilelight 0.1 REQUIRED)
find_program(GLSLANG NAMES glslang glslangValidator REQUIRED)

add_executable(stripes main.cpp)
target_link_libraries(stripes PRIVATE tilelight::tilelight Vulkan::Vulkan)
target_include_directories(stripes PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# Compiles a shader into a list of words for the program to #include. Further arguments go to the compiler.
file(GLOB tilelight_includes "${tilelight_GLSL_DIR}/*.glsl")
function(compile_shader source output)
    add_custom_command(OUTPUT "${output}" DEPENDS "${source}" ${tilelight_includes} VERBATIM
        COMMAND "${GLSLANG}" --quiet --target-env vulkan1.1 "-I${tilelight_GLSL_DIR}" ${ARGN}
                -x -o "${output}" "${CMAKE_CURRENT_SOURCE_DIR}/${source}")
    target_sources(stripes PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${output}")
endfunction()

compile_shader(stripes.vert stripes.vert.inc)
# The fragment shader is compiled for every set of outputs that a hook can ask for.
foreach(variant IN LISTS tilelight_HOOK_VARIANTS)
    compile_shader(stripes.frag stripes.frag.${variant}.inc -DHOOK_VARIANT=${variant})
    string(APPEND variants "{\n#include \"stripes.frag.${variant}.inc\"\n},\n")
endforeach()
file(GENERATE OUTPUT stripes.frag.inc CONTENT "${variants}")
