// Package formula reads the expressions of a vehicle that is written as equations.
//
//	sum     = product { ("+" | "-") product }
//	product = signed { ("*" | "/") signed }
//	signed  = ("+" | "-") signed | power
//	power   = atom [ "^" signed ]
//	atom    = number | name | function "(" sum ")" | "(" sum ")"
//
// So −x^2 is −(x²), and a^b^c is a^(b^c).
package formula
