# tools/install PREFIX, then: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/ball
cmake_minimum_required(VERSION 3.16)
project(ball C)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)

find_package(Vulkan REQUIRED)
find_package(tilelight 0.1 REQUIRED)

add_executable(ball main.c host.c)
target_link_libraries(ball PRIVATE tilelight::tilelight Vulkan::Vulkan)

add_executable(ball_static main.c host.c)
target_link_libraries(ball_static PRIVATE tilelight::static Vulkan::Vulkan)
