add_executable(lvds_example example.c)
target_link_libraries(lvds_example PRIVATE lvds::lvds)
