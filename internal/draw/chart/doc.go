// Package chart draws line plots and heat maps, with linear or logarithmic axes, on a canvas.
package chart
