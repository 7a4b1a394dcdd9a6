// Package profile times a fixed path: as fast as its speed caps and the acceleration allow, or as
// fast as that while giving way to moving obstacles.
package profile
