// Package rosmap reads a ROS occupancy map, a YAML file and an image, and gives
// each cell the value that Nav2's map server gives it. It also has a grid's spelling as rows of text.
package rosmap
