# line 7 | on line 6 are one role with different values
projects: [0123456789abcdef0123456789abcdef]
policies:
  default:
    roles:
      viewer: false
      浏览者: true
