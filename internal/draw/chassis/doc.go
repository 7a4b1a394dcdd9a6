// Package chassis lays out what pictures and the editor draw on a vehicle's bodies: wheels,
// drawbars, hitches, rotors and a mark at the front. Their sizes follow from the bodies'.
package chassis
