//! A compiler generator in the style of Coco/R.
