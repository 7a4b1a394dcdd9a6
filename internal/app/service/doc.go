// Package service is what the HTTP API, the Python worker and the C library share: options by name,
// scenarios that change key by key, and answers with their warnings and files. Scenarios and results
// pass through as text, so a new key needs no change here or in any binding.
package service
