// Package zone has the places of a scene that have rules or costs of their own, with a spatial index.
// It says where they are. Package rule plans by them, and package verify judges by them.
package zone
