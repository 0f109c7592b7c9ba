/** Marks a service whose own name is taken by one of ours, as `nginx` is with the desktop. */
export const OWN_SUFFIX = ".own";
