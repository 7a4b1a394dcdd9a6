// Package ring tells whether a polygon's outline crosses itself.
package ring
