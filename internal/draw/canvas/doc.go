// Package canvas records a drawing once and writes it as SVG, as PNG, or as the frames of a GIF.
//
// Coordinates are in CSS pixels, with y downwards.
package canvas
