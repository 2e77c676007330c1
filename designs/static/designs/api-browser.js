// Swagger UI on the schema. Its requests go out with the user's session, so writes need the CSRF token.
const holder = document.getElementById("api-browser");

SwaggerUIBundle({
  domNode: holder,
  url: holder.dataset.schema,
  deepLinking: true,
  docExpansion: "list",
  defaultModelsExpandDepth: -1,
  validatorUrl: null,
  requestInterceptor(request) {
    if (request.method && request.method !== "GET") request.headers["X-CSRFToken"] = holder.dataset.csrfToken;
    return request;
  },
});
