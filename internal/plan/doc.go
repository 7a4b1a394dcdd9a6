// Package plan runs the pipeline from a world to a verified trajectory.
//
// A scheduler keeps a best-first queue of jobs, one incumbent and one budget. Each job says the best that
// it can hope for, and runs only while that beats the incumbent:
//
//	opening    inspects the ends for one goal, and queues its searches
//	searching  runs a slice of a search, and queues its guesses
//	solving    optimises a guess beside its rivals, repairs what the verifier objects to, and offers the result
//	stopping   finds the best stop from a moving start, and searches on from there
//
// The budget counts work, never time, so the outcome depends on neither the machine's speed nor its
// cores. The exceptions are a race and a context that ends.
package plan
