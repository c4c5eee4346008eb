// Keeps the steepest and the flattest line that pass through all gates so far. Each rests on the
// convex hull of the posts on one side, and a new gate can only turn it towards the other.
#include "infer/pieces/corridor.hpp"

namespace nwbstim::inference {

void Corridor::Hull::add(Post post) {
  while (posts.size() >= first + 2) {
    const Post& a = posts[posts.size() - 2];
    const Post& b = posts.back();
    if (sign * ((b.y - a.y) * (post.x - a.x) - (post.y - a.y) * (b.x - a.x)) > 0) {
      break;
    }
    posts.pop_back();
  }
  posts.push_back(post);
}

Corridor::Line Corridor::Hull::tangent_to(Post post) {
  const auto slope_from = [&](std::size_t i) {
    return (post.y - posts[i].y) / (post.x - posts[i].x);
  };
  while (first + 1 < posts.size() && sign * (slope_from(first + 1) - slope_from(first)) <= 0) {
    ++first;
  }
  return {post, slope_from(first)};
}

bool Corridor::add(double x, double low, double high) {
  if (gates_ >= 2 && !(low <= steepest_.at(x) && high >= flattest_.at(x))) {
    return false;
  }
  const bool lowers = gates_ < 2 || high < steepest_.at(x);
  const bool raises = gates_ < 2 || low > flattest_.at(x);
  if (gates_ > 0 && lowers) {
    steepest_ = floor_.tangent_to({x, high});
  }
  if (gates_ > 0 && raises) {
    flattest_ = ceiling_.tangent_to({x, low});
  }
  if (lowers) {
    ceiling_.add({x, high});
  }
  if (raises) {
    floor_.add({x, low});
  }
  ++gates_;
  return true;
}

void Corridor::clear() {
  for (Hull* hull : {&floor_, &ceiling_}) {
    hull->posts.clear();
    hull->first = 0;
  }
  gates_ = 0;
}

}  // namespace nwbstim::inference
