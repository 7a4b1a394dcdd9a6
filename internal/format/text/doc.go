// Package text turns what people save and type into clean text and numbers,
// and makes untrusted text safe to show.
package text
