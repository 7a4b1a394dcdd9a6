// Package guess holds what all the searches share: their options, their answer, and the test
// against moving obstacles.
package guess
