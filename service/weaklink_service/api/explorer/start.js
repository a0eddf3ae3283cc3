SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#explorer",
  deepLinking: true,
  tryItOutEnabled: true,
  // By default the page would send the document's address to a validator on the internet.
  validatorUrl: null,
});
