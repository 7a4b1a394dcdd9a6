// Package table reads CSV as spreadsheets and scripts write it: with commas,
// semicolons, tabs or spaces between the cells, and decimal points or commas.
package table
