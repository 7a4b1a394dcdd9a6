// Package standin lets a user's wheeled vehicle use the search for built-in ones.
//
// It tries out the model's equations. If the vehicle rolls along its heading,
// the car or differential drive that moves most like it stands in for it in the
// search, with its first body. Each guess is then written in the model's own
// states and inputs.
package standin
