// Package rule turns a scenario's rules and costs into what the search and the optimiser need.
package rule
