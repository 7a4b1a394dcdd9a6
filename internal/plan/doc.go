// Package plan runs the pipeline from a world to a verified trajectory: it
// checks the ends, asks the search for guesses, optimises them side by side,
// repairs what the verifier objects to, and keeps the best.
//
// Every budget is a count, never a time, so the outcome depends on neither the
// machine's speed nor its cores. The exceptions are a race and a context that
// ends.
package plan
